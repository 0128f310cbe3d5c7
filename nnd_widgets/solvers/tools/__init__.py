"""What is built on `minimize`. Each file stands alone."""

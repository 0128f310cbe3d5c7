"""Tests in Chromium. As a package they share one server, which stops when they are done."""

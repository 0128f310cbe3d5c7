"""What the methods, searches and objectives call on, so that each can stay short."""

"""What only some panels need: functions and data to work on, and marks to draw over them."""

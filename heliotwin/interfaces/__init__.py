"""The outside world: tables, weather files and run folders."""

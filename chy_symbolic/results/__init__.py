"""What every topic returns: closed forms and tables, their operations, and the writers."""

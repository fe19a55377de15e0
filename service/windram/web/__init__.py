"""What people read: the page, and the report for a manager."""

"""What the readers share: a file's bytes and text, its tables and XML, and its faults."""

"""These modules do the work that waits in the database: queued assessments and webhook deliveries."""

"""The dashboard's files, as the service serves them and as one file to send to someone."""

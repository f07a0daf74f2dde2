"""Test problems. The service itself never evaluates one."""

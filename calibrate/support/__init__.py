"""What every layer of calibrate may use: workers, provenance and shared kinds of setting."""

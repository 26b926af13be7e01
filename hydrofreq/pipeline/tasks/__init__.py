"""What each task does: it reads the files of earlier stages, and writes its own."""

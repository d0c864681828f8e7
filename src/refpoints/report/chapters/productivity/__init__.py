"""The chapter on how productivity has changed."""

"""From an instance and settings to a result: configure, compile, and solve or export."""

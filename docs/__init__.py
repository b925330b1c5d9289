"""The manual, with the scripts that build it. CONTRIBUTING.md explains how to use them."""

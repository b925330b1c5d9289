"""Sphinx extensions that turn the manual into a website.

The pages are plain Markdown, so that they read well on GitHub too. These extensions add what only
the website needs, so that no page has to contain Sphinx directives.
"""

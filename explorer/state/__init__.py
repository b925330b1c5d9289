"""What a visitor has chosen and run.

This package is plain Python. The widgets keep its objects in Streamlit's session state.
"""

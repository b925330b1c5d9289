"""What every long computation needs: the clock that can stop it, and the Numba decorators."""

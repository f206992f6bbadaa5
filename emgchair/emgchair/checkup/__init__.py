"""The checks behind `emgchair doctor`."""

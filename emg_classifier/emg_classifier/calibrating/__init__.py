"""From a person's clips to their profile. Driving uses none of this."""

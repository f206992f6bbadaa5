"""Computer access: switch, click, jaw monitor, Morse and words."""

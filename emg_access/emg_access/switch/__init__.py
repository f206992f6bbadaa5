"""The switch and the click: one muscle, contracted or not."""

"""The supervisor node's inputs and outputs. No decision about motion is made here."""

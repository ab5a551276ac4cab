"""From a claim to its verdict. Nothing here knows the paper."""

"""Real runs of the Python agents, which the kernel must find to be runs of Coq's algorithms."""

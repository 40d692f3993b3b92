"""Loading, old import paths, processes, files and memory. Nothing here imports Sage."""

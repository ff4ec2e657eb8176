# In a browser there are no threads, sockets or files, and so no library to link. Only what the
# workbench calls is implemented.

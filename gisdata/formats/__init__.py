"""Read and write file formats, whatever the files hold."""

"""From a file, a folder or a zip to each student's code. Nothing is unpacked or changed."""

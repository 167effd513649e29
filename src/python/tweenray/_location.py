"""Where the C library lies, from this folder. Installing writes this file anew; here it names a checkout's build."""
LIBRARY = "../../../build/libtweenray.so.0"

@"%~dp0..\program\python.exe" -I -m edmond_desk %*

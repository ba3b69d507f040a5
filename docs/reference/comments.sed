# Lets the C++ headers' comments stay plain text. Doxygen reads the headers through this script.

# The comment that follows `#pragma once` describes the file.
3s|^// |/// @file\n/// |
4,/^(#|namespace)/s|^//( \|$)|///\1|

# In a grid's name such as gauss:<R>x<L>, the letters are no HTML tags.
\|///|s|<([A-Z])>|\\<\1\\>|g

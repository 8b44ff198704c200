// Stands in for electron.exe, and prints its arguments.
#include <stdio.h>

int main(int count, char** arguments) {
  for (int i = 1; i < count; i++) printf("Electron got %s\n", arguments[i]);
  return 0;
}

/* Runs the example programs as a user would. They must be on PATH. */
#ifndef SHELL_H
#define SHELL_H

/* Runs a command, given like printf's arguments. Checks its exit status, and all that it prints on stdout. */
__attribute__((format(printf, 3, 4))) void check_command(int status, const char *output, const char *format, ...);

#endif

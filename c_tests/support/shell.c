#include "shell.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

#include "check.h"

void check_command(int status, const char *output, const char *format, ...) {
    char command[1024], printed[4096];
    va_list arguments;
    va_start(arguments, format);
    CHECK(vsnprintf(command, sizeof command, format, arguments) < (int)sizeof command);
    va_end(arguments);

    FILE *pipe = popen(command, "r");
    CHECK(pipe);
    printed[fread(printed, 1, sizeof printed - 1, pipe)] = '\0';
    int ending = pclose(pipe);
    if (!WIFEXITED(ending) || WEXITSTATUS(ending) != status || strcmp(printed, output) != 0) {
        fprintf(stderr, "$ %s\n%s\nexpected:\n%s\n", command, printed, output);
    }
    CHECK(WIFEXITED(ending));
    CHECK_EQ(WEXITSTATUS(ending), status);
    CHECK_EQ(strcmp(printed, output), 0);
}

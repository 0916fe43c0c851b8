#include "base/file.h"

#include "base/c_locale.h"
#include "base/list.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_MEBIBYTES = 512,
    MOST_BYTES = MOST_MEBIBYTES << 20,
    READ_BYTES = 16 * 1024,
    MOST_TEMPORARY_NAMES = 1000,
};

static bool fail_from_errno(wr_error *error, wr_status status, const char *path, const char *act)
{
    char cause[128] = "unknown cause";
    int number = errno;
    locale_t previous = wr_enter_c_locale();

    (void)strerror_r(number, cause, sizeof cause);
    wr_leave_c_locale(previous);
    return wr_fail(error, status, "%s: cannot %s: %s", path, act, cause);
}

static bool reject_size(const char *path, wr_error *error)
{
    return wr_reject(error, "%s: larger than the limit of %d MiB", path, MOST_MEBIBYTES);
}

static bool lack_memory(const char *path, wr_error *error)
{
    return wr_fail(error, WR_FAILED, "%s: out of memory", path);
}

static bool is_all_zeros(const char *bytes, size_t count)
{
    return bytes[0] == '\0' && memcmp(bytes, bytes + 1, count - 1) == 0;
}

/* Reading goes on when memory has run out, so that an endless stream is refused for its size. */
static bool read_all(int file, const char *path, wr_text *contents, wr_error *error)
{
    char block[READ_BYTES];
    size_t total = 0;
    struct stat status;

    /* A regular file tells its size, so it is refused unread or given just the room it needs. */
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode)) {
        if (status.st_size > MOST_BYTES) {
            return reject_size(path, error);
        }
        if (!wr_reserve(contents, (size_t)status.st_size + 1)) {
            return lack_memory(path, error);
        }
    }

    for (ssize_t got = 1; got != 0;) {
        got = read(file, block, sizeof block);
        if (got < 0 && errno != EINTR) {
            return fail_from_errno(error, WR_BAD_INPUT, path, "read");
        }

        size_t count = got > 0 ? (size_t)got : 0;
        if (total == 0 && count >= 4096 && is_all_zeros(block, count)) {
            return wr_reject(error, "%s: is not text: it begins with nothing but zero bytes", path);
        }
        total += count;
        if (total > MOST_BYTES) {
            return reject_size(path, error);
        }
        wr_text_append_bytes(contents, block, count);
    }
    return contents->failed ? lack_memory(path, error) : true;
}

bool wr_read_file(const char *path, wr_text *contents, wr_error *error)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);

    if (file < 0) {
        return fail_from_errno(error, WR_BAD_INPUT, path, "read");
    }

    bool ok = read_all(file, path, contents, error);
    close(file);
    return ok;
}

static bool write_and_sync(int file, const char *bytes, size_t length)
{
    while (length > 0) {
        ssize_t written = write(file, bytes, length);

        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno != EINTR) {
            return false;
        }
    }
    return fsync(file) == 0;
}

/* Closes the file either way. On failure errno has the cause. */
static bool write_and_close(int file, const char *bytes, size_t length)
{
    bool is_written = write_and_sync(file, bytes, length);
    int cause = errno;

    WR_TRY(close(file) == 0);
    errno = cause;
    return is_written;
}

/* In the target's own folder, because rename is atomic only within a file system. */
static int create_beside(const char *target, char *temporary, size_t size)
{
    int folder_length = (int)(wr_file_name(target) - target);
    int file = -1;

    errno = EEXIST;
    for (int attempt = 0; file < 0 && errno == EEXIST && attempt < MOST_TEMPORARY_NAMES;
         attempt++) {
        wr_format(temporary, size, "%.*s.wayrank-%ld-%d", folder_length, target, (long)getpid(),
                  attempt);
        file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    return file;
}

bool wr_replace_file(const char *path, const char *bytes, size_t length, wr_error *error)
{
    char resolved[PATH_MAX];
    char temporary[PATH_MAX + 64];
    struct stat old;

    WR_TRY(wr_check_replaceable(path, error));

    /* A symbolic link stays a link, and the file keeps its permissions. */
    const char *target = realpath(path, resolved) ? resolved : path;
    int file = create_beside(target, temporary, sizeof temporary);
    if (file < 0) {
        return fail_from_errno(error, WR_FAILED, path, "write");
    }
    if (stat(target, &old) == 0) {
        (void)fchmod(file, old.st_mode & 0777);
    }

    if (write_and_close(file, bytes, length) && rename(temporary, target) == 0) {
        return true;
    }
    fail_from_errno(error, WR_FAILED, path, "write");
    unlink(temporary);
    return false;
}

bool wr_check_replaceable(const char *path, wr_error *error)
{
    char folder[PATH_MAX];
    struct stat existing;

    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
        return wr_reject(error, "%s: cannot write: not a regular file", path);
    }
    wr_format(folder, sizeof folder, "%.*s.", (int)(wr_file_name(path) - path), path);
    if (access(folder, W_OK) != 0) {
        return fail_from_errno(error, WR_BAD_INPUT, path, "write");
    }
    return true;
}

bool wr_same_file(const char *path, const char *other)
{
    struct stat a;
    struct stat b;

    WR_TRY(stat(path, &a) == 0);
    WR_TRY(stat(other, &b) == 0);
    return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool wr_check_not_input(const char *path, const char *const *inputs, size_t count, wr_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (wr_same_file(path, inputs[i])) {
            return wr_reject(error, "%s: is an input of this run, and would be lost", path);
        }
    }
    return true;
}

const char *wr_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

const char *wr_file_extension(const char *path)
{
    const char *dot = strrchr(wr_file_name(path), '.');

    return dot ? dot + 1 : "";
}

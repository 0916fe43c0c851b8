/* How Wayrank reports failure. The library never prints and never exits. */
#ifndef WAYRANK_ERROR_H
#define WAYRANK_ERROR_H

#if defined(__GNUC__)
#define WR_API __attribute__((visibility("default")))
#else
#define WR_API
#endif

/* The values are also the command's exit statuses. */
typedef enum wr_status {
    WR_OK = 0,
    WR_FAILED = 1,    /* out of memory, a full disk, a fault in a dependency */
    WR_BAD_INPUT = 2, /* a file or an option that cannot be used */
    WR_NO_ROUTE = 3,  /* the input is sound, but no route is feasible */
} wr_status;

/* Owned by the caller and filled in only on failure. Every function accepts NULL for it. */
typedef struct wr_error {
    wr_status status;
    char message[1024]; /* one line of UTF-8: the file, the feature and the cause */
} wr_error;

#endif

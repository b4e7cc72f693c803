// Files that appear whole or not at all: written under another name, then renamed.
#include "bench/text/whole_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

hb_status cannot_write(const char *path, hb_message *message) {
    const bool full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    return FAIL(message, full ? HB_FAILED : HB_BAD_INPUT, "cannot write '%s': %s; %s", path,
                strerror(errno),
                full ? "free some space and try again"
                     : "name a file in a folder that exists and that you may write to");
}

hb_status whole_file_begin(whole_file *file, const char *path, hb_message *message) {
    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (!*path || (exists && !S_ISREG(existing.st_mode)))
        return REFUSE(message, "cannot write '%s': it is not a regular file; name a file", path);
    if (exists && access(path, W_OK) != 0)
        return cannot_write(path, message);
    // Renaming onto a symbolic link would replace the link, so follow it.
    if (!exists || !realpath(path, file->target))
        snprintf(file->target, sizeof file->target, "%s", path);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    for (long attempt = 0;; attempt++) {
        snprintf(file->draft, sizeof file->draft, "%s.%x%lx.part", file->target, (unsigned)getpid(),
                 (unsigned long)(now.tv_nsec + attempt) & 0xffffffffU);
        const int descriptor = open(file->draft, O_WRONLY | O_CREAT | O_EXCL, 0666);
        if (descriptor >= 0) {
            close(descriptor);
            return HB_OK;
        }
        if (errno != EEXIST)
            return cannot_write(path, message);
    }
}

bool write_at(int descriptor, const void *data, int64_t bytes, int64_t offset) {
    for (int64_t done = 0; done < bytes;) {
        const ssize_t count =
            pwrite(descriptor, (const char *)data + done, (size_t)(bytes - done), offset + done);
        if (count < 0)
            return false;
        done += count;
    }
    return true;
}

hb_status put_in_place(const char *draft, const char *target, hb_message *message) {
    const int descriptor = open(draft, O_WRONLY);
    const bool placed = descriptor >= 0 && fsync(descriptor) == 0 && rename(draft, target) == 0;
    const hb_status status = placed ? HB_OK : cannot_write(target, message);
    if (descriptor >= 0)
        close(descriptor);
    return status;
}

hb_status whole_file_end(const whole_file *file, hb_status status, hb_message *message) {
    if (status == HB_OK)
        status = put_in_place(file->draft, file->target, message);
    if (status != HB_OK)
        unlink(file->draft);
    return status;
}

hb_status whole_file_check(const char *path, hb_message *message) {
    whole_file file;
    TRY(whole_file_begin(&file, path, message));
    unlink(file.draft);
    return HB_OK;
}

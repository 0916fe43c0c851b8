/* Working in the C locale whatever the host program has chosen, so that numbers have a decimal
 * point and "I" is the capital of "i". Only the calling thread is affected. */
#pragma once

#include <locale.h>

/* Returns the locale to go back to. */
static inline locale_t wr_enter_c_locale(void)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);

    return plain ? uselocale(plain) : (locale_t)0;
}

static inline void wr_leave_c_locale(locale_t previous)
{
    if (previous) {
        freelocale(uselocale(previous));
    }
}

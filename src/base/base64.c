/* Decoding base64. */
#include "base/base64.h"

#include <stdint.h>

bool base64_decode(char *text, size_t *size)
{
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t successors[UINT8_MAX + 1] = {['-'] = 63, ['_'] = 64};
    for (uint8_t i = 0; alphabet[i]; i++) {
        successors[(uint8_t)alphabet[i]] = i + 1;
    }
    uint32_t bits = 0;
    int bit_count = 0;
    size_t done = 0;
    for (size_t i = 0; i < *size && text[i] != '='; i++) {
        uint32_t successor = successors[(uint8_t)text[i]];
        if (successor) {
            bits = (bits & 0xffU) << 6 | (successor - 1);
            bit_count += 6;
        } else if (text[i] != ' ' && text[i] != '\r' && text[i] != '\n') {
            *size = i;
            return false;
        }
        if (bit_count >= 8) {
            bit_count -= 8;
            text[done++] = (char)(uint8_t)(bits >> bit_count);
        }
    }
    *size = done;
    return true;
}

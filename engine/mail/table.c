/* The mail code's hash table, and its helpers for words. */
#include "mail/table.h"

enum { FIRST_CAPACITY = 32 };

static platen_mail_table_entry *find(const platen_mail_table *table, platen_text key, uint64_t hash)
{
    for (size_t at = hash;; at++) {
        platen_mail_table_entry *entry = &table->entries[at & (table->capacity - 1)];
        if (!entry->value || (entry->hash == hash && platen_text_equal(entry->key, key))) {
            return entry;
        }
    }
}

static bool enlarge(platen_runtime *runtime, platen_mail_table *table)
{
    platen_mail_table larger = {.count = table->count,
                                .capacity = table->capacity ? table->capacity * 2 : FIRST_CAPACITY};
    larger.entries = platen_mail_zeroed(runtime, larger.capacity, sizeof *larger.entries);
    if (!larger.entries) {
        return false;
    }
    for (size_t i = 0; i < table->capacity; i++) {
        const platen_mail_table_entry *entry = &table->entries[i];
        if (entry->value) {
            *find(&larger, entry->key, entry->hash) = *entry;
        }
    }
    *table = larger;
    return true;
}

void *platen_mail_table_get(const platen_mail_table *table, platen_text key)
{
    return table->count == 0 ? NULL : find(table, key, platen_text_hash(key))->value;
}

void *platen_mail_table_intern(platen_runtime *runtime, platen_mail_table *table, platen_text key,
                               size_t size)
{
    if (table->count >= table->capacity / 4 * 3 && !enlarge(runtime, table)) {
        return NULL;
    }
    uint64_t hash = platen_text_hash(key);
    platen_mail_table_entry *entry = find(table, key, hash);
    if (!entry->value) {
        char *value = platen_allocate(runtime, size + key.length);
        if (!value) {
            return NULL;
        }
        memset(value, 0, size);
        memcpy(value + size, key.bytes, key.length);
        *entry = (platen_mail_table_entry){{value + size, key.length}, hash, value};
        table->count++;
    }
    return entry->value;
}

bool platen_mail_lower(platen_runtime *runtime, platen_text *text)
{
    size_t same = 0;
    while (same < text->length && platen_lower(text->bytes[same]) == text->bytes[same]) {
        same++;
    }
    if (same == text->length) {
        return true;
    }
    char *copy = platen_allocate(runtime, text->length);
    if (!copy) {
        return false;
    }
    for (size_t i = 0; i < text->length; i++) {
        copy[i] = platen_lower(text->bytes[i]);
    }
    text->bytes = copy;
    return true;
}

bool platen_mail_is_among(platen_text word, const char *words)
{
    while (*words) {
        const char *end = strchrnul(words, ' ');
        platen_text known = {words, (size_t)(end - words)};
        if (known.length == word.length && platen_text_starts_caseless(word, known)) {
            return true;
        }
        words = *end ? end + 1 : end;
    }
    return false;
}

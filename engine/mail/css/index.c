/* Files each step under an id, class, attribute value or tag, so that an element tries only a few.
 */
#include "mail/css/selectors.h"

enum { SMALL_BUCKET = 4 };

platen_css_step *platen_css_index_step(platen_runtime *runtime, platen_css_index *index,
                                       const platen_css_step *model, platen_text source)
{
    uint32_t link[] = {model->before ? model->before->number : 0, model->direction,
                       model->adjacent};
    platen_buffer key = platen_buffer_in(runtime->arena);
    platen_buffer_add(&key, (platen_text){(const char *)link, sizeof link});
    platen_buffer_add(&key, source);
    if (!platen_mail_check(runtime, &key)) {
        return NULL;
    }
    platen_css_step *step =
        platen_mail_table_intern(runtime, &index->steps, platen_buffer_text(&key), sizeof *step);
    if (step && step->number == 0) {
        *step = *model;
        step->number = ++index->step_count;
        step->older = index->newest;
        index->newest = step;
        if (step->before) {
            step->before->follower_count[step->direction]++;
            index->looks_beyond_ancestors |= step->direction == PLATEN_CSS_ACROSS;
        }
    }
    return step;
}

static platen_css_bucket *bucket_for(platen_runtime *runtime, platen_css_index *index,
                                     const platen_css_test *key)
{
    platen_css_bucket *bucket;
    if (!key || (key->type == PLATEN_CSS_TAG && key->tag)) {
        platen_css_bucket **slot = key ? &index->tags[key->tag] : &index->universal;
        bucket = *slot = *slot ? *slot : platen_mail_zeroed(runtime, 1, sizeof *bucket);
    } else if (key->type == PLATEN_CSS_ATTRIBUTE) {
        bucket = platen_mail_table_intern(runtime, &index->values, key->value, sizeof *bucket);
    } else {
        platen_mail_table *table = key->type == PLATEN_CSS_ID      ? &index->ids
                                   : key->type == PLATEN_CSS_CLASS ? &index->classes
                                                                   : &index->other_tags;
        bucket = platen_mail_table_intern(runtime, table, key->name, sizeof *bucket);
    }
    if (bucket && bucket->number == 0) {
        bucket->number = ++index->bucket_count;
    }
    return bucket;
}

static bool is_selective(const platen_css_test *test)
{
    return test->type == PLATEN_CSS_ID || test->type == PLATEN_CSS_CLASS ||
           (test->type == PLATEN_CSS_ATTRIBUTE && test->comparison == '=' && !test->caseless);
}

/* Prefers anything to a tag, and then the emptiest bucket. */
static bool choose_bucket(platen_runtime *runtime, platen_css_index *index, platen_css_step *step)
{
    const platen_css_test *tag = NULL;
    for (const platen_css_test *test = step->tests; test; test = test->next) {
        if (test->type == PLATEN_CSS_TAG) {
            tag = test;
        } else if (is_selective(test)) {
            platen_css_bucket *bucket = bucket_for(runtime, index, test);
            if (!bucket) {
                return false;
            }
            if (!step->bucket || bucket->size < step->bucket->size) {
                step->bucket = bucket;
                step->key = test->type == PLATEN_CSS_ATTRIBUTE ? NULL : test;
            }
        }
    }
    if (!step->bucket) {
        step->key = tag;
        step->bucket = bucket_for(runtime, index, tag);
    }
    return step->bucket;
}

/* A thousand rules ".theme-N td" must not cost every cell a thousand tries, so their second
 * steps are dormant. For "td .icon-N" waking them in every cell would cost as much. */
static const platen_css_step **list_for(platen_css_step *step)
{
    bool dormant = step->before && step->bucket->size > SMALL_BUCKET &&
                   step->bucket->size > step->before->follower_count[step->direction];
    return dormant ? &step->before->dormant[step->direction] : &step->bucket->steps;
}

bool platen_css_index_finish(platen_runtime *runtime, platen_css_index *index)
{
    for (platen_css_step *step = index->newest; step; step = step->older) {
        /* The others end an argument of :not() or :is(), and are tried on demand. */
        if (step->selectors || step->follower_count[PLATEN_CSS_DOWN] ||
            step->follower_count[PLATEN_CSS_ACROSS]) {
            if (!choose_bucket(runtime, index, step)) {
                return false;
            }
            step->bucket->size++;
        }
    }
    for (platen_css_step *step = index->newest; step; step = step->older) {
        if (step->bucket) {
            const platen_css_step **list = list_for(step);
            step->next = *list;
            *list = step;
        }
    }
    return true;
}

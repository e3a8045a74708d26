/* The timer and the file events that start reloads, on the control thread's loop. */
#include "store/watcher.h"

#include "store/listing.h"

#include <errno.h>

enum {
    /* A burst of events is one change, but a steady stream must not starve the reload. */
    DEBOUNCE_MS = 20,
    LONGEST_DEBOUNCE_MS = 100,
    /* A rescan may come upon the first file of a copy, so it wants a longer pause. */
    QUIET_MS = 250,
    LONGEST_WAIT_FOR_QUIET_MS = 750,
    /* How often a file that is held back is looked at. */
    RECHECK_MS = 250
};

static void on_timer(uv_timer_t *timer);

static uint64_t current_time(const struct watcher *watcher)
{
    uv_update_time(watcher->timer.loop);
    return uv_now(watcher->timer.loop);
}

static void schedule(struct watcher *watcher, uint64_t delay)
{
    uv_update_time(watcher->timer.loop);
    uv_timer_start(&watcher->timer, on_timer, delay, 0);
}

static void schedule_rescan(struct watcher *watcher)
{
    uint64_t interval = (uint64_t)(watcher->settings->rescan_interval * 1000);
    if (store_holds_files_back(watcher->store)) {
        schedule(watcher, RECHECK_MS);
    } else if (watcher->settings->watch != WATCH_OFF) {
        schedule(watcher, interval);
    }
}

static void warn_once(struct watcher *watcher, int failure)
{
    if (!watcher->warned) {
        watcher->warned = true;
        const char *cause =
            failure == ENOSPC ? "fs.inotify.max_user_watches is reached" : strerror(failure);
        LOG(watcher->settings->log_format, LEVEL_WARNING,
            "cannot watch for file events; changes will be found by polling",
            log_string("error", cause));
    }
}

static void watch_folder(void *user_data, const char *path)
{
    struct watcher *watcher = user_data;
    int failure = events_watch_folder(watcher->events, path);
    if (failure == ENOSPC || failure == ENOMEM) {
        warn_once(watcher, failure);
    }
}

/* Returns whether there was a hint. */
static bool read_events(struct watcher *watcher)
{
    bool hinted = events_take_hint(watcher->events);
    if (hinted && !watcher->hinted_since) {
        watcher->hinted_since = current_time(watcher);
    }
    return hinted;
}

static reload_result reload_with_events(struct watcher *watcher, reload_options options)
{
    options.visitor = &(folder_visitor){watch_folder, watcher};
    options.events = watcher->events;
    events_begin_scan(watcher->events, watcher->settings->templates);
    reload_result result = store_reload(watcher->store, &options);
    if (result == RELOAD_DONE) {
        events_end_scan(watcher->events);
    }
    read_events(watcher);
    return result;
}

static void on_timer(uv_timer_t *timer)
{
    struct watcher *watcher = timer->data;
    uint64_t now = current_time(watcher);
    uint64_t waited = watcher->unsettled_since ? now - watcher->unsettled_since : 0;
    uint64_t hinted_since = watcher->hinted_since;
    bool needs_quiet = !hinted_since && !watcher->requested && waited < LONGEST_WAIT_FOR_QUIET_MS;
    reload_options options = {.everything = watcher->requested,
                              .is_past_deadline = waited >= RELOAD_DEADLINE_MS,
                              .quiet_ms = needs_quiet ? QUIET_MS : 0};

    watcher->hinted_since = 0; /* set again by events that arrive during the reload */
    reload_result result = watcher->events ? reload_with_events(watcher, options)
                                           : store_reload(watcher->store, &options);
    if (result == RELOAD_UNSETTLED) {
        watcher->hinted_since = hinted_since ? hinted_since : watcher->hinted_since;
        watcher->unsettled_since = now - waited;
        schedule(watcher, RELOAD_RETRY_MS);
        return;
    }
    watcher->unsettled_since = 0;
    watcher->requested = false;
    if (watcher->hinted_since) {
        schedule(watcher, DEBOUNCE_MS);
    } else {
        schedule_rescan(watcher);
    }
}

static void on_events(uv_poll_t *poll, int status, int ready)
{
    (void)status;
    (void)ready;
    struct watcher *watcher = poll->data;
    if (read_events(watcher) &&
        current_time(watcher) - watcher->hinted_since < LONGEST_DEBOUNCE_MS) {
        schedule(watcher, DEBOUNCE_MS);
    }
}

static void start_events(struct watcher *watcher, uv_loop_t *loop)
{
    file_events *events = events_open();
    if (!events) {
        warn_once(watcher, errno);
        return;
    }
    int status = uv_poll_init(loop, &watcher->poll, events_descriptor(events));
    if (status != 0) {
        warn_once(watcher, -status);
        events_close(events);
        return;
    }
    watcher->events = events;
    watcher->poll.data = watcher;
    uv_poll_start(&watcher->poll, UV_READABLE, on_events);
}

void watcher_start(struct watcher *watcher, uv_loop_t *loop, const struct settings *settings,
                   struct store *store)
{
    *watcher = (struct watcher){.settings = settings, .store = store};
    uv_timer_init(loop, &watcher->timer);
    watcher->timer.data = watcher;
    if (settings->watch == WATCH_AUTO) {
        start_events(watcher, loop);
    }
    if (watcher->events) {
        /* The first scan sets the watches, and finds what changed while there were none. */
        watcher->hinted_since = current_time(watcher);
        schedule(watcher, 0);
    } else {
        schedule_rescan(watcher);
    }
}

void watcher_request_reload(struct watcher *watcher)
{
    watcher->requested = true;
    schedule(watcher, 0);
}

void watcher_stop(struct watcher *watcher)
{
    uv_close((uv_handle_t *)&watcher->timer, NULL);
    if (watcher->events) {
        uv_close((uv_handle_t *)&watcher->poll, NULL);
        events_close(watcher->events);
    }
}

// Talks to the ferrywoman from C, and saves and loads at every menu.
//
//   dlgc build examples/harbour -o harbour.dpk
//   cargo build --release -p dlgc-capi
//   cc -I vm/capi/include examples/embed/c/play.c target/release/libdlgc_capi.a -lm -o play
//   ./play harbour.dpk

#include <stdio.h>
#include <stdlib.h>

#include "dlgc.h"

// A DlgcText has no NUL at its end, so it is printed with `%.*s`.
#define TEXT(text) (int)(text).size, (text).data

typedef struct {
    int gold;
} Game;

static void check(DlgcStatus status) {
    if (status != DLGC_STATUS_OK) {
        fprintf(stderr, "error %d: %s\n", (int)status, dlgc_error_message());
        exit(EXIT_FAILURE);
    }
}

static DlgcPack *load_pack(const char *path) {
    static char bytes[1 << 20];
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    DlgcPack *pack;
    check(dlgc_pack_load((DlgcBytes){bytes, size}, &pack));
    return pack;
}

static bool give_gold(void *game, void *data, const DlgcCall *call, DlgcHost *host, DlgcValue *result) {
    (void)data, (void)host, (void)result;
    ((Game *)game)->gold += call->args[0].integer;
    return true;
}

// Gives a new session that has loaded a save of the old one.
static DlgcSession *reload(const DlgcProgram *program, DlgcSession *old) {
    DlgcSession *session;
    DlgcBytes save;
    DlgcResumption talk;
    check(dlgc_session_save(old, &save));
    check(dlgc_session_new(program, 0, &session));
    check(dlgc_session_load(session, save, &talk));
    dlgc_session_free(old);
    return session;
}

int main(int argc, char **argv) {
    DlgcPack *pack = load_pack(argc > 1 ? argv[1] : "harbour.dpk");
    DlgcLinker *linker;
    DlgcProgram *program;
    check(dlgc_linker_new(pack, &linker));
    check(dlgc_linker_bind(linker, "GiveGoldForce", "(int)", give_gold, NULL));
    check(dlgc_linker_link(linker, false, &program));
    dlgc_linker_free(linker);
    dlgc_pack_free(pack);

    Game game = {0};
    DlgcSession *session;
    DlgcStep step;
    check(dlgc_session_new(program, 42, &session));
    check(dlgc_session_start(session, "maren", NULL));
    do {
        check(dlgc_session_step(session, &game, &step));
        for (size_t index = 0; index < step.line_count; index++) {
            DlgcLine line;
            check(dlgc_session_line(session, index, &line));
            printf("%s%.*s\n", step.pause == DLGC_PAUSE_MENU ? "> " : "", TEXT(line.text));
        }
        if (step.pause == DLGC_PAUSE_MENU) {
            session = reload(program, session);
            check(dlgc_session_choose(session, 0));
        }
    } while (step.pause != DLGC_PAUSE_END);

    DlgcValue quest;
    check(dlgc_session_get(session, "global.lantern", &quest));
    printf("gold %d, quest %d\n", game.gold, quest.integer);
    dlgc_session_free(session);
    dlgc_program_free(program);
    return EXIT_SUCCESS;
}

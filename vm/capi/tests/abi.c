// Calls every function of the C ABI, rightly and wrongly, on the golden pack. `.ci/embed` runs it.

#undef NDEBUG
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "dlgc.h"

#define GIVES(status, call) assert((call) == DLGC_STATUS_##status)

static bool is(DlgcText text, const char *expected) {
    return text.size == strlen(expected) && memcmp(text.data, expected, text.size) == 0;
}

static DlgcValue integer(int32_t number) {
    return (DlgcValue){.kind = DLGC_INT, .integer = number};
}

static DlgcValue string(const char *text) {
    return (DlgcValue){.kind = DLGC_STRING, .text = {text, strlen(text)}};
}

static bool take_gold(void *session, void *data, const DlgcCall *call, DlgcHost *host, DlgcValue *result) {
    DlgcValue gold;
    assert(is(call->name, "TakeGold") && call->arg_count == 1 && result->kind == DLGC_NONE);
    GIVES(REFUSED, dlgc_session_get(session, "gold", &gold));
    GIVES(OK, dlgc_host_get(host, "gold", &gold));
    GIVES(OK, dlgc_host_set(host, "gold", integer(gold.integer - call->args[0].integer * *(int *)data)));
    return true;
}

static DlgcProgram *link_golden_pack(const char *path) {
    static char bytes[1 << 16];
    static int factor = 2;
    FILE *file = fopen(path, "rb");
    assert(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);

    DlgcPack *pack = NULL;
    GIVES(DAMAGED, dlgc_pack_load((DlgcBytes){bytes, size - 1}, &pack));
    GIVES(BAD_ARGUMENT, dlgc_pack_load((DlgcBytes){NULL, size}, &pack));
    GIVES(BAD_ARGUMENT, dlgc_pack_load((DlgcBytes){bytes, size}, NULL));
    GIVES(OK, dlgc_pack_load((DlgcBytes){bytes, size}, &pack));
    bytes[8] = 2;
    GIVES(TOO_NEW, dlgc_pack_load((DlgcBytes){bytes, size}, &pack));

    DlgcText dialog, language;
    DlgcImport import;
    GIVES(OK, dlgc_pack_dialog(pack, 0, &dialog));
    GIVES(NOT_FOUND, dlgc_pack_dialog(pack, 1, &dialog));
    GIVES(OK, dlgc_pack_language(pack, 1, &language));
    GIVES(OK, dlgc_pack_import(pack, 0, &import));
    assert(is(dialog, "ferry") && is(language, "de") && is(import.signature, "(int) -> bool"));

    DlgcLinker *linker;
    DlgcProgram *program;
    GIVES(OK, dlgc_linker_new(pack, &linker));
    GIVES(NOT_FOUND, dlgc_linker_bind(linker, "TakeSilver", NULL, take_gold, NULL));
    GIVES(WRONG_TYPE, dlgc_linker_bind(linker, "TakeGold", "(string)", take_gold, NULL));
    assert(strstr(dlgc_error_message(), "TakeGold(int)"));
    GIVES(OK, dlgc_linker_bind(linker, "TakeGold", "(int)", take_gold, &factor));
    GIVES(OK, dlgc_linker_bind(linker, "HasGold", "(int)->bool", NULL, NULL));
    GIVES(OK, dlgc_linker_link(linker, true, &program));
    dlgc_linker_free(linker);
    dlgc_pack_free(pack);
    return program;
}

static DlgcStep step_to(DlgcSession *session, DlgcPause pause) {
    DlgcStep step;
    GIVES(OK, dlgc_session_step(session, session, &step));
    assert(step.pause == pause);
    return step;
}

static void test_lines(DlgcSession *session) {
    DlgcLine line;
    DlgcText voice, filled;
    GIVES(NOT_FOUND, dlgc_session_start(session, "nobody", NULL));
    GIVES(BAD_ARGUMENT, dlgc_session_start(session, "\xff", NULL));
    GIVES(BAD_ARGUMENT, dlgc_session_start(NULL, "ferry", NULL));
    GIVES(OK, dlgc_session_start(session, "ferry", NULL));
    step_to(session, DLGC_PAUSE_LINE);
    GIVES(REFUSED, dlgc_session_choose(session, 0));
    GIVES(OK, dlgc_session_set(session, "token.CHARNAME", string("Ada")));
    GIVES(OK, dlgc_session_line_filled(session, 0, &filled));
    GIVES(OK, dlgc_session_line_field(session, 0, "voice", &voice));
    assert(is(filled, "Five coins to cross, Ada.") && is(voice, "hale_01"));
    GIVES(OK, dlgc_session_set_language(session, "de", true));
    GIVES(OK, dlgc_session_line(session, 0, &line));
    assert(is(line.text, "Fünf Münzen, meine Dame.") && is(line.speaker, "Hale") && is(line.node, "S0"));
}

static void test_calls(DlgcSession *session) {
    DlgcValue gold;
    GIVES(WRONG_TYPE, dlgc_session_set(session, "gold", string("plenty")));
    GIVES(BAD_ARGUMENT, dlgc_session_set(session, "gold", (DlgcValue){.kind = 99}));
    GIVES(OK, dlgc_session_set(session, "gold", integer(12)));
    assert(step_to(session, DLGC_PAUSE_PENDING).call.args[0].integer == 5);
    GIVES(OK, dlgc_session_answer(session, integer(1)));
    assert(step_to(session, DLGC_PAUSE_MENU).line_count == 2);
    GIVES(NOT_FOUND, dlgc_session_choose(session, 2));
    GIVES(OK, dlgc_session_choose(session, 0));
    assert(is(step_to(session, DLGC_PAUSE_EVENT).call.args[0].text, "far bank"));
    GIVES(OK, dlgc_session_get(session, "gold", &gold));
    assert(gold.integer == 2);
}

static void test_saves_and_ends(DlgcSession *session) {
    DlgcSession *copy;
    DlgcBytes save;
    DlgcResumption talk;
    DlgcStep step;
    GIVES(OK, dlgc_session_save(session, &save));
    GIVES(OK, dlgc_session_clone(session, &copy));
    GIVES(OK, dlgc_session_abort(copy));
    step_to(copy, DLGC_PAUSE_END);
    GIVES(DAMAGED, dlgc_session_load(copy, (DlgcBytes){save.data, save.size - 1}, &talk));
    GIVES(OK, dlgc_session_load(copy, save, &talk));
    GIVES(OK, dlgc_session_current(copy, &step));
    assert(talk == DLGC_RESUMPTION_RESUMED && step.pause == DLGC_PAUSE_EVENT);
    GIVES(OK, dlgc_session_set_budget(copy, 1));
    GIVES(FAULT, dlgc_session_step(copy, NULL, &step));
    assert(strstr(dlgc_error_message(), "budget"));
    dlgc_session_free(copy);
}

int main(int argc, char **argv) {
    assert(argc == 2);
    DlgcProgram *program = link_golden_pack(argv[1]);
    DlgcSession *session;
    GIVES(OK, dlgc_session_new(program, 0, &session));
    dlgc_program_free(program);
    test_lines(session);
    test_calls(session);
    test_saves_and_ends(session);
    dlgc_session_free(session);
    dlgc_session_free(NULL);
    return 0;
}

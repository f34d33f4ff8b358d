// The runtime of dlgc. Generated: DLGC_UPDATE=1 cargo test -p dlgc-capi
//
// A function that can fail gives a DlgcStatus, and dlgc_error_message() then says why. Strings go in as
// NUL-terminated UTF-8. A null pointer where one is needed is an error; any other pointer must be valid.
// A pack or a program may be used by several threads at once, a linker or a session by one at a time.

#ifndef DLGC_H
#define DLGC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// No value: the answer of an action.
#define DLGC_NONE 0

// In `integer`.
#define DLGC_INT 1

// In `integer`, as 0 or 1.
#define DLGC_BOOL 2

// In `real`.
#define DLGC_FLOAT 3

// In `text`: a string, a text for the player, or the name of an object or node.
#define DLGC_STRING 4

// How a call went. Later releases may add codes.
typedef enum DlgcStatus {
  // It did what it says.
  DLGC_STATUS_OK = 0,
  // A pointer is null, a string is not UTF-8, or a number is none of its constants.
  DLGC_STATUS_BAD_ARGUMENT = 1,
  // The bytes are no pack or save, or a damaged one.
  DLGC_STATUS_DAMAGED = 2,
  // The pack or save is in a later format than this release reads.
  DLGC_STATUS_TOO_NEW = 3,
  // No dialog, import, cell, field or language has that name, or nothing has that index.
  DLGC_STATUS_NOT_FOUND = 4,
  // A value or a signature has the wrong type.
  DLGC_STATUS_WRONG_TYPE = 5,
  // It cannot be done now or with this pack. Nothing has changed.
  DLGC_STATUS_REFUSED = 6,
  // The dialog failed at run time. The talk is over, and the cells keep what was written.
  DLGC_STATUS_FAULT = 7,
  // A fault of the runtime itself. Free the session.
  DLGC_STATUS_INTERNAL = 8,
} DlgcStatus;

// What became of the talk in a save.
typedef enum DlgcResumption {
  // None was under way.
  DLGC_RESUMPTION_NO_TALK = 0,
  // It is paused where it was, which `dlgc_session_current` shows.
  DLGC_RESUMPTION_RESUMED = 1,
  // Its place is gone from the pack. The next steps run any actions that it still owed, and end it.
  DLGC_RESUMPTION_LOST = 2,
} DlgcResumption;

// Where a talk has paused.
typedef enum DlgcPause {
  // Show line 0, and step on.
  DLGC_PAUSE_LINE = 0,
  // Show the lines, and choose one.
  DLGC_PAUSE_MENU = 1,
  // An action that is not bound. Act on it or not, and step on.
  DLGC_PAUSE_EVENT = 2,
  // A call that waits for `dlgc_session_answer`.
  DLGC_PAUSE_PENDING = 3,
  // The talk is over.
  DLGC_PAUSE_END = 4,
} DlgcPause;

// Why a talk ended.
typedef enum DlgcEnding {
  // As its author meant, or it has not ended.
  DLGC_ENDING_NORMAL = 0,
  // No reply or link was valid where the engine needs one.
  DLGC_ENDING_DEAD_END = 1,
  // No start was valid.
  DLGC_ENDING_NO_TALK = 2,
  // It led to something that is not in the pack.
  DLGC_ENDING_MISSING = 3,
} DlgcEnding;

// Gives a host function the cells of its session, until it returns.
typedef struct DlgcHost DlgcHost;

// Says which conditions and actions the game answers itself.
typedef struct DlgcLinker DlgcLinker;

// Compiled dialogs, verified and ready to run.
typedef struct DlgcPack DlgcPack;

// A pack with its bindings, for any number of sessions.
typedef struct DlgcProgram DlgcProgram;

// One player's cells, dice and talk.
typedef struct DlgcSession DlgcSession;

// NUL-terminated UTF-8.
typedef const char *DlgcName;

// UTF-8 with NO terminating NUL. One from a session lasts until the next call that changes that session.
typedef struct DlgcText {
  const char *data;
  size_t size;
} DlgcText;

// The value of a cell, or an argument or the answer of a host call.
typedef struct DlgcValue {
  // One of `DLGC_NONE`, `DLGC_INT`, `DLGC_BOOL`, `DLGC_FLOAT` and `DLGC_STRING`.
  uint32_t kind;
  int32_t integer;
  float real;
  struct DlgcText text;
} DlgcValue;

// A call of one of the game's conditions or actions.
typedef struct DlgcCall {
  struct DlgcText name;
  // The object that runs it: the speaker, unless the source names another.
  struct DlgcText actor;
  const struct DlgcValue *args;
  size_t arg_count;
} DlgcCall;

// Answers a call: fills in `result` if the import has one, and returns true. Returning false pauses the talk
// until `dlgc_session_answer`. `game` is that of `dlgc_session_step`, and `data` that of `dlgc_linker_bind`.
// It must not throw, jump out, or free the session. A string in `result` must outlive the function.
typedef bool (*DlgcHostFunction)(void *game,
                                 void *data,
                                 const struct DlgcCall *call,
                                 struct DlgcHost *host,
                                 struct DlgcValue *result);

// The bytes of a pack or a save.
typedef struct DlgcBytes {
  const void *data;
  size_t size;
} DlgcBytes;

// A condition or action that the dialogs call.
typedef struct DlgcImport {
  struct DlgcText name;
  // Such as `(string, int) -> bool`.
  struct DlgcText signature;
  // It has a model that runs while it is not bound.
  bool is_modelled;
  // Its model was folded into the code, so it cannot be bound.
  bool is_sealed;
} DlgcImport;

// A pause. The fields that do not belong to its kind are empty.
typedef struct DlgcStep {
  enum DlgcPause pause;
  enum DlgcEnding ending;
  // 1 at a line, and the number of choices at a menu. `dlgc_session_line` gives each.
  size_t line_count;
  struct DlgcCall call;
} DlgcStep;

// A line that someone says, or that a menu offers.
typedef struct DlgcLine {
  // With its `<TOKENS>` as they are written.
  struct DlgcText text;
  struct DlgcText speaker;
  struct DlgcText dialog;
  struct DlgcText node;
  // It only continues or ends the talk, with no words of the player's.
  bool is_step;
} DlgcLine;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Reads a cell.
enum DlgcStatus dlgc_session_get(struct DlgcSession *session,
                                 DlgcName cell,
                                 struct DlgcValue *value);

// Writes a cell. Any name will do, so that a game can keep a value before any dialog uses it.
enum DlgcStatus dlgc_session_set(struct DlgcSession *session,
                                 DlgcName cell,
                                 struct DlgcValue value);

// Reads a cell from inside a host function.
enum DlgcStatus dlgc_host_get(const struct DlgcHost *host, DlgcName cell, struct DlgcValue *value);

// Writes a cell from inside a host function.
enum DlgcStatus dlgc_host_set(struct DlgcHost *host, DlgcName cell, struct DlgcValue value);

// Starts with every import unbound.
enum DlgcStatus dlgc_linker_new(const struct DlgcPack *pack, struct DlgcLinker **linker);

// Programs made from it live on.
void dlgc_linker_free(struct DlgcLinker *linker);

// Binds a function to an import. A `signature` such as `(int) -> bool` must be the import's; null takes any.
// With a null `function`, each call pauses the talk until it is answered.
enum DlgcStatus dlgc_linker_bind(struct DlgcLinker *linker,
                                 DlgcName name,
                                 DlgcName signature,
                                 DlgcHostFunction function,
                                 void *data);

// Makes a program with the bindings so far. `jit` has an effect only in a library built with that feature.
enum DlgcStatus dlgc_linker_link(struct DlgcLinker *linker,
                                 bool jit,
                                 struct DlgcProgram **program);

// Sessions made from it live on.
void dlgc_program_free(struct DlgcProgram *program);

// Copies and verifies the bytes, which need not be trusted.
enum DlgcStatus dlgc_pack_load(struct DlgcBytes bytes, struct DlgcPack **pack);

// Linkers, programs and sessions made from it live on. This and the other `_free` functions take null.
void dlgc_pack_free(struct DlgcPack *pack);

// The name of the dialog at an index from 0. Past the last it gives `DLGC_STATUS_NOT_FOUND`.
enum DlgcStatus dlgc_pack_dialog(const struct DlgcPack *pack, size_t index, struct DlgcText *name);

// The same for the tags of its languages.
enum DlgcStatus dlgc_pack_language(const struct DlgcPack *pack, size_t index, struct DlgcText *tag);

// The same for its imports.
enum DlgcStatus dlgc_pack_import(const struct DlgcPack *pack,
                                 size_t index,
                                 struct DlgcImport *import);

// Starts with every cell at its default. The same seed gives the same rolls on any machine.
enum DlgcStatus dlgc_session_new(const struct DlgcProgram *program,
                                 uint64_t seed,
                                 struct DlgcSession **session);

// Copies the state, and shares the program.
enum DlgcStatus dlgc_session_clone(struct DlgcSession *session, struct DlgcSession **copy);

// Ends the life of every text that came from it.
void dlgc_session_free(struct DlgcSession *session);

// Begins a talk. `instance` tells apart speakers who share a dialog, and may be null.
enum DlgcStatus dlgc_session_start(struct DlgcSession *session,
                                   DlgcName dialog,
                                   DlgcName instance);

// Takes a choice of the menu, counting from 0.
enum DlgcStatus dlgc_session_choose(struct DlgcSession *session, size_t index);

// Answers the pending call, with `DLGC_NONE` if it has no result.
enum DlgcStatus dlgc_session_answer(struct DlgcSession *session, struct DlgcValue value);

// Breaks off the talk, where its game allows that. The next steps run what the game does then.
enum DlgcStatus dlgc_session_abort(struct DlgcSession *session);

// Chooses the language and the form of the texts. The empty tag is the language of the sources.
enum DlgcStatus dlgc_session_set_language(struct DlgcSession *session,
                                          DlgcName tag,
                                          bool feminine);

// Sets how much may run between two menus before the talk faults.
enum DlgcStatus dlgc_session_set_budget(struct DlgcSession *session, uint32_t budget);

// The state at any pause. The bytes last until the session is saved again or freed.
enum DlgcStatus dlgc_session_save(struct DlgcSession *session, struct DlgcBytes *bytes);

// Takes the state of a save, which may be of another build of the pack. A damaged one changes nothing.
enum DlgcStatus dlgc_session_load(struct DlgcSession *session,
                                  struct DlgcBytes bytes,
                                  enum DlgcResumption *talk);

// Why the last call on this thread failed. The text lasts until another one fails.
const char *dlgc_error_message(void);

// Runs to the next pause. `game` is handed to host functions. At a menu, a pending call or an end it gives
// that again.
enum DlgcStatus dlgc_session_step(struct DlgcSession *session,
                                  void *game,
                                  struct DlgcStep *step);

// The pause that the session is at, such as after loading. There is none between choosing and stepping.
enum DlgcStatus dlgc_session_current(struct DlgcSession *session,
                                     struct DlgcStep *step);

// The line being said (index 0), or a choice of the menu.
enum DlgcStatus dlgc_session_line(struct DlgcSession *session,
                                  size_t index,
                                  struct DlgcLine *line);

// A presentation field of that line, such as `voice` or `animation`. It is empty at its default.
enum DlgcStatus dlgc_session_line_field(struct DlgcSession *session,
                                        size_t index,
                                        DlgcName name,
                                        struct DlgcText *value);

// The text of that line, with each `<NAME>` replaced by the string cell `token.NAME` if that is set. It lasts
// until this function is called again.
enum DlgcStatus dlgc_session_line_filled(struct DlgcSession *session,
                                         size_t index,
                                         struct DlgcText *text);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DLGC_H */

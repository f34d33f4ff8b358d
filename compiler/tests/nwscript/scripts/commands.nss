#include "inc_opaque"

int shared = 1;

void Report(string what, int n)
{
    PrintString(what + IntToString(n) + IntToString(shared++));
}

void Relay()
{
    ActionDoCommand(PrintString("relayed to " + ObjectToString(OBJECT_SELF)));
}

void main()
{
    int n = N(5);
    DelayCommand(2.0, Report("late", n));
    DelayCommand(1.0, Report("soon", ++n));
    AssignCommand(OBJECT_INVALID, PrintString("never"));
    AssignCommand(GetModule(), Relay());
    shared = 7;
    for (n = 0; n < N(2); n++) AssignCommand(OBJECT_SELF, Report("round", n));
    Report("now", n); // => now27
    // Each command has the variables as they were, and runs after the script.
    // => round07
    // => round17
    // => relayed to module
    // => soon61
    // => late51
}

#include "inc_opaque"

const int LOW = 1;
const int HIGH = LOW + 2;

string trace;

int Noted(string name, int answer)
{
    trace += name;
    return answer;
}

string Size(int n)
{
    if (n < 0) return "negative";
    else if (n == 0) return "zero";
    else if (n < 10) { if (n % 2) return "odd"; else return "even"; }
    return "large";
}

string Cases(int n)
{
    string out;
    switch (n)
    {
        case -1: return "minus";
        case LOW: out += "a";
        case 2: { string inner = "b"; out += inner; break; }
        default: out += "d";
        case HIGH: out += "c"; break;
        case "word": out = "hashed";
    }
    return out;
}

void main()
{
    PrintString(Size(N(-1)) + Size(N(0)) + Size(N(3)) + Size(N(4)) + Size(N(10))); // => negativezerooddevenlarge
    PrintString(Cases(N(-1)) + " " + Cases(N(1)) + " " + Cases(N(2))); // => minus ab b
    PrintString(Cases(N(3)) + " " + Cases(N(9)) + " " + Cases(N(h"word"))); // => c dc hashed

    Int((Noted("a", N(0)) && Noted("b", 1)) + 2 * (Noted("c", N(5)) && Noted("d", N(6)))); // => 2
    Int((Noted("e", N(5)) || Noted("f", 1)) + 2 * (Noted("g", N(0)) || Noted("h", N(0)))); // => 1
    Int(N(1) ? Noted("i", 4) : Noted("j", 5)); // => 4
    PrintString(trace); // => acdeghi

    int i, sum;
    for (i = 0; i < N(10); i++)
    {
        int twice = 2 * i;
        if (i % 2) continue;
        if (i > 6) break;
        sum += twice;
    }
    Int(sum * 100 + i); // => 2408

    int a = 0, b = 1;
    while (b < N(50)) { int next = a + b; a = b; b = next; }
    Int(a * 100 + b); // => 3455
    for (i = 0; i < N(3); i++) { int held = a; a = b; b = held; }
    Int(a * 100 + b); // => 5534

    i = N(5);
    do { i++; if (i < 8) continue; i += 10; } while (i < 7);
    Int(i); // => 7

    sum = 0;
    for (i = 0; ; ++i)
    {
        switch (i) { case 1: continue; case 2: break; default: sum += 100; }
        int j = i;
        while (TRUE) { if (!j--) break; sum++; }
        if (i == N(3)) break;
    }
    Int(sum); // => 205

    { int i = 40; { int i = 2; sum = i; } sum += i; }
    Int(sum + i); // => 45
}

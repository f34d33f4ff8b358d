#include "inc_opaque"
#include "inc_opaque"

struct Purse { int coins, gems; float weight; };
struct Trader { string name; struct Purse purse; vector at; };

const string TITLE = "Dame " + "Ysolde";
int calls;
int seed = N(3), doubled = seed * 2;
struct Purse till;

int IsOdd(int n);
string Greet(string name = TITLE, int times = 1, object who = OBJECT_INVALID);

int IsEven(int n) { calls++; return n == 0 ? TRUE : IsOdd(n - 1); }
int IsOdd(int n) { ++calls; return n == 0 ? FALSE : IsEven(n - 1); }
int Factorial(int n) { if (n < 2) return 1; return n * Factorial(n - 1); }
int Next() { return calls--; }
int Digits(int first, int second) { return first * 10 + second; }

string Greet(string name, int times, object who) { return name + IntToString(times + GetIsObjectValid(who)); }

void Spend(struct Purse purse)
{
    purse.coins = 0;
    if (purse.gems) return;
    till.gems = 99;
}

struct Trader Hire(string name, int coins)
{
    struct Trader trader;
    trader.name = name;
    trader.purse.coins = coins;
    trader.purse.gems = 2;
    trader.at = [1.0, 2.0, 3.0];
    till.coins += coins;
    return trader;
}

void main()
{
    Int(doubled); // => 6
    Int(Factorial(N(6))); // => 720
    Int(IsEven(N(7)) * 100 + calls); // => 8
    // The last argument is worked out first.
    Int(Digits(Next(), Next())); // => 78
    PrintString(Greet() + ", " + Greet("Bo") + ", " + Greet("Al", 4, GetModule())); // => Dame Ysolde1, Bo1, Al5

    struct Trader ann = Hire("Ann", N(30)), twin = ann;
    Spend(ann.purse);
    Int(ann.purse.coins + till.gems); // => 30
    Int((ann == twin) + 2 * (ann != twin)); // => 1
    twin.purse.gems++;
    Int((ann == twin) + 2 * (ann.purse != twin.purse)); // => 2
    twin.at.z = 9.0;
    Axes(twin.at); // => 1.0 2.0 9.0
    PrintString(Hire("Cy", 5).name); // => Cy
    Int(Hire("Di", 7).purse.coins * 100 + till.coins); // => 742
}

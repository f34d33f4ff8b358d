#include "inc_opaque"

void main()
{
    string s = S("Oak") + S("hollow");
    PrintString(s); // => Oakhollow
    s += "!";
    Int(GetStringLength(s)); // => 10
    Int((S("a") == S("a")) + 2 * (S("a") == S("A")) + 4 * (S("a") != S("b"))); // => 5
    PrintString("say \"\x41\" \\ // /* so */"); // => say "A" \ // /* so */
    PrintString(r"raw \n ""quoted"""); // => raw \n "quoted"
    Int(GetStringLength("a\nb")); // => 3
    PrintString(GetStringLeft(s, 3) + GetStringRight(s, 2) + GetSubString(s, 3, 2)); // => Oakw!ho
    PrintString(GetStringUpperCase(s) + GetStringLowerCase(s)); // => OAKHOLLOW!oakhollow!
    Int(FindSubString(s, "o") * 100 + FindSubString(s, "o", 5) * 10 + FindSubString(s, "x")); // => 469
    PrintString(InsertString(s, "-", 3)); // => Oak-hollow!
    Int(StringToInt(S("42 crowns")) + StringToInt(S("none"))); // => 42
    Float(StringToFloat(S("-1.25"))); // => -1.25
    PrintString(IntToHexString(N(255))); // => 0x000000ff
    PrintString(__FUNCTION__ + " " + __FILE__ + " " + IntToString(__LINE__)); // => main strings.nss 20

    object none;
    Int(GetIsObjectValid(none) + 2 * (none == OBJECT_INVALID) + 4 * (GetModule() != OBJECT_SELF)); // => 6
    effect heal = EffectHeal(N(5)), same = heal;
    Int((heal == same) + 2 * (heal != EffectHeal(6))); // => 3
    json list = JSON_ARRAY;
    Int(list == JSON_OBJECT); // => 0
}

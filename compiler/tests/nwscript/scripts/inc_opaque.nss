// Values that no compiler can fold, so that the operators run.

int N(int n) { return n + GetLocalInt(GetModule(), "zero"); }
float F(float f) { return f + GetLocalFloat(GetModule(), "zero"); }
string S(string s) { return s + GetLocalString(GetModule(), "empty"); }

void Int(int n) { PrintString(IntToString(n)); }
void Float(float f) { PrintString(FloatToString(f, 0, 2)); }

void Axes(vector v)
{
    PrintString(FloatToString(v.x, 0, 1) + " " + FloatToString(v.y, 0, 1) + " " + FloatToString(v.z, 0, 1));
}

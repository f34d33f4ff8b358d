#include "inc_opaque"

void main()
{
    Float(F(1.5) + F(.25)); // => 1.75
    Float(F(1.) - F(2.5f)); // => -1.50
    Float(F(1.5) * F(3f)); // => 4.50
    Float(F(1.0) / F(4.0)); // => 0.25
    Float(-F(2.0)); // => -2.00
    Float(N(3) + F(0.5) - N(1)); // => 2.50
    Float(N(3) / F(2.0) * N(3)); // => 4.50
    Float(N(3) / N(2) * F(3.0)); // => 3.00
    Int((F(1.0) < F(2.0)) + 2 * (F(2.0) <= F(1.0)) + 4 * (F(2.0) > F(1.0)) + 8 * (F(1.0) >= F(2.0))); // => 5
    Int((F(0.5) == F(0.5)) + 2 * (F(0.5) != F(0.5))); // => 1
    float f = F(1.0);
    f += 2; f *= 0.5;
    Float(f); // => 1.50

    vector v = [1.0, 2.0, 3.0], w = Vector(F(4.0), 6.0), zero;
    Axes(zero); // => 0.0 0.0 0.0
    Axes([7.0]); // => 7.0 0.0 0.0
    Axes(v + w); // => 5.0 8.0 3.0
    Axes(v - w); // => -3.0 -4.0 3.0
    Axes(v * F(2.0)); // => 2.0 4.0 6.0
    Axes(F(3.0) * v); // => 3.0 6.0 9.0
    Axes(v / F(2.0)); // => 0.5 1.0 1.5
    v.y = w.x; v.z += 1.0; v *= 2.0;
    Axes(v); // => 2.0 8.0 8.0
    Int((v == Vector(2.0, 8.0, 8.0)) + 2 * (v != v) + 4 * (v == w)); // => 1
    Float(VectorMagnitude(Vector(F(3.0), 4.0))); // => 5.00
    Float(VectorNormalize(Vector(F(3.0), 4.0)).y); // => 0.80
    Float(VectorToAngle(AngleToVector(F(270.0)))); // => 270.00

    Float(sqrt(F(6.25)) + pow(F(2.0), 3.0) + fabs(F(-1.0))); // => 11.50
    Float(sin(F(30.0)) + cos(F(60.0)) + tan(F(45.0))); // => 2.00
    Float(asin(F(0.5)) + acos(F(0.5)) + atan(F(1.0))); // => 135.00
    Int(FloatToInt(F(-2.9)) * 10 + abs(N(-3))); // => -17
}

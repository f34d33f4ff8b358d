int StartingConditional()
{
    return GetLocalInt(GetModule(), "lamp_lit");
}

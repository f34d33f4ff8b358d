int limit = 2;

int StartingConditional()
{
    return GetLocalInt(GetPCSpeaker(), "visits") - limit;
}

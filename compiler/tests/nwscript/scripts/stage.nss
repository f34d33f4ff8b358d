int StartingConditional()
{
    if (!(GetLocalInt(GetPCSpeaker(), "stage") == 3))
        return FALSE;
    return TRUE;
}

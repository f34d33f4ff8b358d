void main()
{
    SetLocalInt(GetModule(), "lamp_lit", TRUE);
    GiveXPToCreature(GetPCSpeaker(), 50);
}

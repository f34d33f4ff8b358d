// A skipper stops at Leni's stand on the pier. Register 100 counts his visits.
Rechne [100]:[100]+1
Wenn [100]=1
Kunde: Is this the stand that I could smell from the sea?
Wenn [100]>1
Kunde: Evening, Leni. The usual.
Wenn [100]=10
Leni: Your tenth! This one is on the house.
Neu mustard,Sweet mustard or hot?
Neu light,How did you find the harbour in the dark?
Alt pay,That will be three coins.
:ask
Menü
Sprung pay

:mustard
Wenn 1 Z 2 = 1
Sprung hot
Kunde: Sweet. The sea is sharp enough.
Sprung ask
:hot
Kunde: Hot. I want to feel my ears again.
Sprung ask

:light
Kunde: I steered for the onions.
Leni: Then I had better keep frying until Osk lights his lamp.
Sprung ask

:pay
Kunde: Worth every one. Good night, Leni.
Ende

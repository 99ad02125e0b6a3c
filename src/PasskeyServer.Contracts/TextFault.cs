namespace PasskeyServer.Contracts;

/// <summary>Why a name or an address was refused.</summary>
public enum TextFault
{
    None,
    Empty,
    TooLong,

    /// <summary>It holds a control, invisible or direction-changing character.</summary>
    ForbiddenCharacter,

    /// <summary>It does not have the form of an e-mail address.</summary>
    NotAnAddress,
}

namespace LearnedGradient.IO;

/// <summary>What a format says of the unit of an image's values.</summary>
internal enum ValueUnit
{
    /// <summary>Nothing, so they may be any grey values.</summary>
    Unknown,

    /// <summary>A program of the user's made them, so their scale means something.</summary>
    Own,

    /// <summary>The format is a medical one, in which Hounsfield units are usual but not stated.</summary>
    Medical,

    Hounsfield,

    /// <summary>The file is one of our reconstructions, so they are attenuation per length, however large.</summary>
    Attenuation,
}

/// <summary>What a file says of an array that is an image. Null stands for not stated.</summary>
internal sealed record ImageMetadata
{
    public double? SliceDistance { get; init; }

    public double? RowSpacing { get; init; }

    public double? ColumnSpacing { get; init; }

    /// <summary>The unit of the spacings, such as "mm".</summary>
    public string? LengthUnit { get; init; }

    public ValueUnit Values { get; init; }
}

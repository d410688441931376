namespace LearnedGradient.IO;

/// <summary>How the frames of an NXtomo detector are mirrored, as the optics in front of a camera often leave them.</summary>
internal readonly record struct NxFlips(bool LeftRight, bool UpDown)
{
    private const int X = 0, Y = 1, Z = 2;
    private const double HalfTurn = 180, ToleranceDegrees = 0.01;

    /// <summary>Reads the rotations under the detector's <c>transformations</c>, and its older pair of flags.</summary>
    public static NxFlips Of(StatedValues stated, string detector)
    {
        string group = detector + "transformations/";
        bool?[] turned = new bool?[3];
        foreach (NumericArray array in stated.Archive.Arrays.Where(array => ArrayArchive.PrefixOf(array.Name) == group))
        {
            if (array.Attribute("transformation_type") is not (null or "rotation") || stated.Number(array) is not { } amount)
                continue;

            double degrees = new ScanMetadata().WithAngles([amount], StatedValues.UnitOf(array)).AnglesDegrees![0];
            double halfTurns = Math.Round(degrees / HalfTurn);
            if (Math.Abs(degrees - halfTurns * HalfTurn) <= ToleranceDegrees && AxisOf(array) is { } axis)
                turned[axis] = (turned[axis] ?? false) ^ (halfTurns % 2 != 0);
            else if (degrees != 0 && (AxisOf(array) is not null || array.Attribute("transformation_type") is not null))
                stated.Warn($"{array.Name} turns the detector by {degrees:G6} degrees. Only half turns are applied.");
        }

        NxFlips flips = turned switch
        {
            // ESRF's older files have z upwards and x along the beam, and so list turns about z and y alone.
            [null, var y, { } z] => new NxFlips(LeftRight: z, UpDown: y == true),

            // NeXus has y upwards and z along the beam. A half turn about the beam is both flips.
            _ => new NxFlips((turned[Y] == true) ^ (turned[Z] == true), (turned[X] == true) ^ (turned[Z] == true)),
        };
        return new NxFlips(flips.LeftRight || Flag("x_flipped"), flips.UpDown || Flag("y_flipped"));

        bool Flag(string name) => stated.Number(stated.Find(detector, name)) is not (null or 0);
    }

    public string[] Remarks => (LeftRight, UpDown) switch
    {
        (true, true) => ["flipped left to right and upside down, as the file asks"],
        (true, false) => ["flipped left to right, as the file asks"],
        (false, true) => ["flipped upside down, as the file asks"],
        _ => [],
    };

    public NumericArray Undo(NumericArray frames) =>
        LeftRight || UpDown ? new MirroredArray(frames, UpDown, LeftRight) { Name = frames.Name } : frames;

    private static int? AxisOf(NumericArray rotation) => rotation.Attribute("vector") switch
    {
        "1 0 0" or "-1 0 0" => X,
        "0 1 0" or "0 -1 0" => Y,
        "0 0 1" or "0 0 -1" => Z,
        null => rotation.Name[^3..] switch { "/rx" => X, "/ry" => Y, "/rz" => Z, _ => null },
        _ => null,
    };
}

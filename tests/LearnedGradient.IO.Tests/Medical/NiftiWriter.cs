namespace LearnedGradient.IO.Tests.Medical;

/// <summary>Builds NIfTI for tests. By default its axes are DICOM's, so slices come out in the order they are stored.</summary>
internal sealed record NiftiWriter(long[] Size, int[] Voxels)
{
    public int Version { get; init; } = 1;

    public bool IsBigEndian { get; init; }

    public (int Code, int Bytes) Type { get; init; } = (4, 2);

    public double[] Scale { get; init; } = [0, 0];

    public int Units { get; init; } = 2;

    public double[] Pixdim { get; init; } = [1, 1, 1, 1];

    public double[] Quaternion { get; init; }

    public double[] Sform { get; init; } = [-1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0];

    public byte[] ToBytes()
    {
        bool isOne = Version == 1;
        int length = isOne ? 348 : 540;

        // Room for an extension between the header and the voxels.
        var header = new byte[length + 20];
        Put(0, 4, length);
        (isOne ? "n+1\0"u8 : "n+2\0\r\n\x1A\n"u8).CopyTo(header.AsSpan(isOne ? 344 : 4));
        Put(isOne ? 40 : 16, isOne ? 2 : 8, [Size.Length, .. Size]);
        Put(isOne ? 70 : 12, 2, Type.Code, 8 * Type.Bytes);
        Put(isOne ? 108 : 168, isOne ? 4 : 8, isOne ? Bits(header.Length, 4) : header.Length);
        Put(isOne ? 123 : 500, isOne ? 1 : 4, Units);
        Put(isOne ? 252 : 344, isOne ? 2 : 4, Quaternion is null ? 0 : 1, Sform is null ? 0 : 1);
        PutReals(isOne ? 76 : 104, Pixdim);
        PutReals(isOne ? 112 : 176, Scale);
        PutReals(isOne ? 256 : 352, Quaternion ?? []);
        PutReals(isOne ? 280 : 400, Sform ?? []);
        var voxels = Voxels.Select(voxel => Type.Code is 16 or 64 ? Bits(voxel, Type.Bytes) : voxel);
        return [.. header, .. Encode(Type.Bytes, voxels)];

        void Put(int offset, int size, params long[] values) => Encode(size, values).CopyTo(header, offset);

        void PutReals(int offset, double[] values) =>
            Put(offset, 4 * Version, [.. values.Select(value => Bits(value, 4 * Version))]);
    }

    private static long Bits(double value, int size) =>
        size == 4 ? BitConverter.SingleToInt32Bits((float)value) : BitConverter.DoubleToInt64Bits(value);

    private byte[] Encode(int size, IEnumerable<long> values) =>
        [.. values.SelectMany(value => Samples.Bytes(value, size, IsBigEndian))];
}

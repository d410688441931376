using static LearnedGradient.IO.Tests.Medical.DicomWriter;
using static LearnedGradient.IO.Tests.Medical.Samples;

namespace LearnedGradient.IO.Tests.Medical;

public sealed class CtCatalogTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Slices_are_ordered_by_subject_series_and_position_and_copies_are_dropped()
    {
        // These rows and columns make the normal point to the feet.
        static DicomWriter FaceDown(int value, int z) => Image(value, z).Text(0x00200037, "DS", @"1\0\0\0\-1\0");

        DicomWriter[] images =
        [
            Image(6, 0).Text(0x00100020, "LO", "P2"),
            FaceDown(5, 1).Text(0x0020000E, "UI", "1.2"),
            FaceDown(4, 2).Text(0x0020000E, "UI", "1.2"),
            Image(3, 10).Text(0x00080018, "UI", "1.1"),
            Image(2, 9),
            Image(2, 9),
            Image(1, -20),
        ];
        foreach (var (index, image) in images.Index())
            folder.Put($"{index % 2}/deep/{index}", image.ToBytes());

        Assert.Equal([1, 2, 3, 4, 5, 6], Values(ScanQuietly(folder.Root)));
    }

    [Theory]
    [InlineData("", "1.9")]
    [InlineData("ANONYMOUS", "1.9")]
    [InlineData("De-identified", "1.9")]
    [InlineData("000000", "1.9")]
    [InlineData("Anon17", "Anon17")]
    public void The_study_stands_in_for_a_meaningless_patient_id(string id, string subject)
    {
        folder.Put("a", Image(1, 0).Text(0x00100020, "LO", id).Text(0x0020000D, "UI", "1.9").ToBytes());
        Assert.Equal(subject, ScanQuietly(folder.Root)[0].Subject);
    }

    [Fact]
    public void What_is_not_a_CT_slice_is_skipped_quietly()
    {
        folder.Put("slice", Image(1, 0).ToBytes());
        folder.Put("README", "Scans from Tuesday"u8.ToArray());
        folder.Put("lock", []);
        folder.Put("database", [8, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
        folder.Put("._slice.dcm", [0, 5, 22, 7]);
        folder.Put("DICOMDIR", new DicomWriter().Text(0x00020002, "UI", "1.2.840.10008.1.3.10").ToBytes(meta: false));
        folder.Put("scout.dcm", Image(2, 1).Text(0x00080008, "CS", @"ORIGINAL\PRIMARY\LOCALIZER").ToBytes(Implicit + ".4.90"));
        folder.Put("dose.dcm", Image(3, 2).Text(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.7").ToBytes());
        folder.Put("damaged mr.dcm", Image(4, 3).Text(0x00080060, "CS", "MR").ToBytes()[..^20]);

        Assert.Equal([1], Values(ScanQuietly(folder.Root)));
    }

    [Fact]
    public void Each_cause_gives_one_warning_or_the_error_if_nothing_is_left()
    {
        for (int i = 0; i < 3; i++)
            folder.Put($"cut{i}", Image(i, i).ToBytes()[..^1]);
        folder.Put("packed", Image(4, 4).ToBytes(Implicit + ".4.201"));
        Assert.Matches("(?s)no usable CT.*cut short.*JPEG 2000", Refusal(folder.Root));

        folder.Put("sound", Image(5, 5).ToBytes());
        var warnings = new List<string>();
        Assert.Equal([5], Values(CtCatalog.Scan(folder.Root, warnings.Add)));
        Assert.Collection(
            warnings,
            warning => Assert.Matches("3 files.*cut0.*cut short", warning),
            warning => Assert.Matches("packed.*JPEG 2000", warning));
    }

    [Fact]
    public void Finding_no_CT_says_what_was_there()
    {
        Assert.Contains("no such file or folder", Refusal(folder["missing"]));
        Assert.Contains("not a DICOM file", Refusal(folder.Put("scans.zip", "PK"u8.ToArray())));
        Assert.Contains("archives unpacked", Refusal(folder.Root));
        folder.Put("a", Image(1, 0).Text(0x00080060, "CS", "MR").ToBytes());
        Assert.Contains("modality MR", Refusal(folder.Root));
    }

    [Fact]
    public void Reformats_are_used_only_when_there_is_nothing_else()
    {
        folder.Put("a", Image(1, 0).Text(0x00080008, "CS", @"DERIVED\SECONDARY")
            .Text(0x00200037, "DS", @"1\0\0\0\0\-1").ToBytes());
        Assert.Equal([1], Values(ScanQuietly(folder.Root)));

        folder.Put("b", Image(2, 0).Text(0x00080008, "CS", @"DERIVED\SECONDARY").ToBytes());
        var warnings = new List<string>();
        Assert.Equal([2], Values(CtCatalog.Scan(folder.Root, warnings.Add)));
        Assert.Contains("reformats", Assert.Single(warnings));
    }

    [UnixFact]
    public void Links_are_followed_once_and_never_upwards()
    {
        byte[] volume = new NiftiWriter([1, 1], [1]).ToBytes();
        foreach (string name in new[] { "train/a.nii", "test/b.nii", "elsewhere/c.nii" })
            folder.Put(name, volume);
        (string Name, string Target)[] links =
        [
            ("here", "."), ("up", ".."), ("self", "self"), ("gone", "nowhere"), ("z.nii", "here/a.nii"), ("more", "../elsewhere"),
        ];
        foreach (var (name, target) in links)
            File.CreateSymbolicLink(folder["train/" + name], target);

        Assert.Equal(["a.nii", "more/c.nii"], ScanQuietly(folder["train"]).Select(slice => slice.Subject));
    }

    [Fact]
    public void Arrays_come_as_they_are_with_no_units()
    {
        folder.Put("b/stack.npy", ByteArray("(2, 1, 3)", 1, 2, 3, 4, 5, 6));
        folder.Put("a.npy", ByteArray("(2, 1)", 7, 8));

        IReadOnlyList<CtSlice> slices = ScanQuietly(folder.Root);
        Assert.Equal(
            [("a.npy", 2, 1), ("b/stack.npy", 1, 3), ("b/stack.npy", 1, 3)],
            slices.Select(slice => (slice.Subject, slice.Rows, slice.Columns)));
        Assert.Equal([7, 8, 1, 2, 3, 4, 5, 6], Values(slices));
        Assert.All(slices, slice => Assert.True(slice is { Values: ValueUnit.Own, RowSpacing: null, ColumnSpacing: null }));

        folder.Put("a.npy", ByteArray("(1, 1)", 7));
        Assert.Contains("changed", Assert.Throws<InvalidInputException>(slices[0].Read).Message);
    }

    [Fact]
    public void An_array_with_NaN_is_refused_by_its_place()
    {
        Volumes.Write(new(folder["a.npy"], new(1, 1, 2, IsStack: false)), (_, _) => [1, float.NaN]);
        Assert.Contains("[0, 1] is not a number", Assert.Throws<InvalidInputException>(ScanQuietly(folder.Root)[0].Read).Message);
    }

    internal static byte[] ByteArray(string shape, params byte[] values)
    {
        string header = $"{{'descr': '|u1', 'fortran_order': False, 'shape': {shape}, }}".PadRight(117) + "\n";
        return [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. header.Select(letter => (byte)letter), .. values];
    }

    private static DicomWriter Image(int value, int z) => Ct(1, 1, value)
        .Text(0x00080018, "UI", $"1.{value}").Text(0x0020000E, "UI", "1.1").Text(0x00200013, "IS", $"{-value}")
        .Text(0x00200032, "DS", $@"0\0\{z}").Text(0x00200037, "DS", @"1\0\0\0\1\0");

    private static float[] Values(IEnumerable<CtSlice> slices) => [.. slices.SelectMany(slice => slice.Read())];

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Making links takes special rights on Windows." : null;
    }
}

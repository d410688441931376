using static LearnedGradient.IO.Tests.Medical.Samples;

namespace LearnedGradient.IO.Tests.Medical;

public sealed class NiftiTests : IDisposable
{
    private static readonly NiftiWriter Volume = new([3, 2, 2], [.. Enumerable.Range(1, 12)]);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(2, 1, 254)]
    [InlineData(256, 1, -2)]
    [InlineData(4, 2, -2)]
    [InlineData(512, 2, 65534)]
    [InlineData(8, 4, -2)]
    [InlineData(768, 4, 4294967294)]
    [InlineData(1024, 8, -2)]
    [InlineData(1280, 8, 18446744073709551614)]
    [InlineData(16, 4, -2)]
    [InlineData(64, 8, -2)]
    public void Every_type_is_read_and_scaled_in_both_versions_and_byte_orders(int code, int bytes, double minusTwo)
    {
        foreach (var (version, isBigEndian) in new[] { (1, false), (1, true), (2, false), (2, true) })
        {
            var file = new NiftiWriter([2, 1], [100, -2]) { Version = version, IsBigEndian = isBigEndian, Type = (code, bytes) };
            CtSlice slice = Assert.Single(Scan(file with { Scale = [0.5, -1024] }));
            Assert.Equal([-974, (float)(minusTwo / 2 - 1024)], slice.Read());
        }
    }

    [Fact]
    public void All_48_ways_to_store_a_volume_give_the_same_slices()
    {
        // A voxel's value is its index in DICOM order, where the axes run left, back and up.
        int[] size = [4, 3, 2], stride = [1, 4, 12];
        double[] step = [-0.5, -0.75, 3];
        int[][] orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        foreach (var (order, flips) in orders.SelectMany(order => Enumerable.Range(0, 8).Select(flips => (order, flips))))
        {
            var sform = new double[12];
            int[] voxels = [0];
            foreach (var (axis, direction) in order.Index())
            {
                bool isFlipped = (flips >> axis & 1) == 1;
                sform[4 * direction + axis] = isFlipped ? -step[direction] : step[direction];
                var offsets = Enumerable.Range(0, size[direction]).Select(i => i * stride[direction]);
                voxels = [.. from offset in isFlipped ? offsets.Reverse() : offsets from voxel in voxels select offset + voxel];
            }

            var file = new NiftiWriter([.. order.Select(direction => size[direction])], voxels) { Sform = sform };
            IReadOnlyList<CtSlice> slices = Scan(file, gzip: flips % 2 == 0);
            Assert.Equal(Floats(Enumerable.Range(0, 24)), slices.SelectMany(slice => slice.Read()));
            Assert.Equal((3, 4, 0.75, 0.5), (slices[0].Rows, slices[0].Columns, slices[0].RowSpacing, slices[0].ColumnSpacing));
        }
    }

    [Theory]
    [InlineData(0, 0, 0, 1, new float[] { 6, 5, 4, 3, 2, 1 })]
    [InlineData(0, 0, 1, 1, new float[] { 1, 2, 3, 4, 5, 6 })]
    [InlineData(0, 0, 1, -1, new float[] { 7, 8, 9, 10, 11, 12 })]
    [InlineData(0, 0, 0.7071, 1, new float[] { 3, 6, 2, 5, 1, 4 })]
    [InlineData(0.5, 0.5, 0.5, 1, new float[] { 9, 3, 8, 2, 7, 1 })]
    public void The_qform_orients_a_file_without_an_sform(double b, double c, double d, double handedness, float[] lowest)
    {
        foreach (int version in new[] { 1, 2 })
        {
            NiftiWriter file = Volume with { Version = version, Quaternion = [b, c, d], Pixdim = [handedness, 1, 1, 1] };
            Assert.Equal(lowest, Scan(file with { Sform = null })[0].Read());
            Assert.Equal([1, 2, 3, 4, 5, 6], Scan(file)[0].Read());
        }
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1 + 8, 2000)]
    [InlineData(3, 0.002)]
    public void With_neither_form_the_axes_are_those_of_Analyze(int units, double millimetres)
    {
        CtSlice slice = Scan(Volume with { Sform = null, Pixdim = [1, 2, 4, 1], Units = units })[0];
        Assert.Equal((millimetres, 2 * millimetres), (slice.ColumnSpacing, slice.RowSpacing));
        Assert.Equal([4, 5, 6, 1, 2, 3], slice.Read());
    }

    [Fact]
    public void A_lone_coronal_image_is_one_slice_with_the_head_on_top() =>
        Assert.Equal([4, 5, 6, 1, 2, 3], Assert.Single(Scan(Volume with { Size = [3, 1, 2] })).Read());

    [Fact]
    public void NaN_becomes_air_and_infinity_is_refused()
    {
        byte[] start = new NiftiWriter([2, 1], [5]) { Type = (16, 4) }.ToBytes();
        float[] ReadWith(float last) => ScanQuietly(folder.Put("a.nii", [.. start, .. BitConverter.GetBytes(last)]))[0].Read();

        Assert.Equal([5, -1000], ReadWith(float.NaN));
        Assert.Contains("not finite", Assert.Throws<InvalidInputException>(() => ReadWith(float.PositiveInfinity)).Message);
    }

    [Fact]
    public void Gzip_of_several_members_is_read()
    {
        string path = folder.Put("a.nii.gz", [.. Volume.ToBytes().Chunk(95).SelectMany(Gzip)]);
        Assert.Equal([7, 8, 9, 10, 11, 12], ScanQuietly(path)[1].Read());
    }

    [Fact]
    public void A_broken_download_is_noticed_by_the_scan_and_a_wrong_checksum_by_the_read()
    {
        byte[] packed = Gzip(new NiftiWriter([20, 20, 5], Pixels(2000)).ToBytes());
        Assert.Contains("cut short", Refusal(folder.Put("a.nii.gz", packed[..^100])));

        packed[^8] ^= 1;
        Assert.Throws<InvalidInputException>(ScanQuietly(folder.Put("a.nii.gz", packed))[0].Read);
    }

    [Theory]
    [InlineData(new long[] { 3, 2, 1, 2 }, 4, "several volumes")]
    [InlineData(new long[] { 5000, 2, 2 }, 4, "limit is 4096")]
    [InlineData(new long[] { 4096, 4096, 30000 }, 4, "cut short")]
    [InlineData(new long[] { 3, -2, 2 }, 4, "no image size")]
    [InlineData(new long[] { 3, 2, 2 }, 32, "not real numbers")]
    public void A_refusal_gives_the_real_cause(long[] size, int type, string cause) =>
        Assert.Contains(cause, Refusal(folder.Put("a.nii.gz", Gzip((Volume with { Size = size, Type = (type, 2) }).ToBytes()))));

    private IReadOnlyList<CtSlice> Scan(NiftiWriter file, bool gzip = false) =>
        ScanQuietly(gzip ? folder.Put("a.nii.gz", Gzip(file.ToBytes())) : folder.Put("a.nii", file.ToBytes()));
}

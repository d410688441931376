using System.Text;

namespace LearnedGradient.IO.Tests;

/// <summary>Builds .npy files from NumPy's specification, without the code under test.</summary>
internal static class NpyBytes
{
    public static byte[] Of(string type, string shape, byte[] data, bool fortranOrder = false, byte version = 1) =>
        WithHeader($"{{'descr': '{type}', 'fortran_order': {fortranOrder}, 'shape': ({shape}), }}\n", data, version);

    public static byte[] WithHeader(string header, byte[] data, byte version = 1)
    {
        byte[] length = BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)];
        return [0x93, .. "NUMPY"u8, version, 0, .. length, .. Encoding.ASCII.GetBytes(header), .. data];
    }

    public static byte[] Floats(params float[] values) => [.. values.SelectMany(BitConverter.GetBytes)];
}

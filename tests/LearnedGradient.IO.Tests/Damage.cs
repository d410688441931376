namespace LearnedGradient.IO.Tests;

/// <summary>Damages a good file in many ways, to show that a reader gives a result or a message and nothing else.</summary>
internal static class Damage
{
    /// <summary>Every shorter file must be refused.</summary>
    public static void Truncate(byte[] whole, Action<string> read)
    {
        using var folder = new TempFolder();
        for (int length = 0; length < whole.Length; length++)
        {
            File.WriteAllBytes(folder["cut"], whole[..length]);
            Assert.Throws<InvalidInputException>(() => read(folder["cut"]));
        }
    }

    /// <summary>Changes a few bytes at random. Bytes taken from the file itself tend to keep a text header parseable.</summary>
    public static void Scramble(byte[] whole, Action<string> read, int trials = 1500)
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        int refusals = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            byte[] bytes = [.. whole];
            for (int change = 0; change <= trial % 3; change++)
                bytes[random.Next(bytes.Length)] = trial % 2 == 0 ? (byte)random.Next(256) : whole[random.Next(whole.Length)];
            File.WriteAllBytes(folder["scrambled"], bytes);

            Exception error = Record.Exception(() => read(folder["scrambled"]));
            Assert.True(error is null or InvalidInputException, $"Trial {trial}: {error}");
            refusals += error is null ? 0 : 1;
        }

        Assert.InRange(refusals, 1, trials - 1);
    }
}

using System.Text.Encodings.Web;
using System.Text.Json;

namespace CounterfactualDensity.Reporting.Json;

/// <summary>Short forms over <see cref="Utf8JsonWriter"/>, which starts far sooner than a serialiser.</summary>
internal static class JsonWriting
{
    /// <summary>
    /// One object, then a line feed. The files are served as JSON and never embedded in HTML, so text stays readable.
    /// </summary>
    public static void Document(Stream file, bool indented, Action<Utf8JsonWriter> writeProperties)
    {
        Object(file, indented, writeProperties);
        file.WriteByte((byte)'\n');
    }

    /// <summary>As <see cref="Objects"/>, in <see cref="Pieces"/>, for a document that is not indented.</summary>
    public static void ManyObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IReadOnlyList<T> items,
        int threads,
        Action<Utf8JsonWriter, T> writeProperties
    )
    {
        byte[] Render(T item) => Pieces.Joined(piece => Object(piece, false, own => writeProperties(own, item)));

        json.WriteStartArray(name);
        Pieces.Write(items, threads, Render, piece =>
        {
            json.WriteRawValue(piece, skipInputValidation: true);
            json.Flush();
        });
        json.WriteEndArray();
    }

    public static void Objects<T>(
        this Utf8JsonWriter json,
        string name,
        IReadOnlyList<T> items,
        Action<Utf8JsonWriter, T> writeProperties
    )
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeProperties(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void Strings(this Utf8JsonWriter json, string name, IReadOnlyList<string> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.Value(value);
    }

    public static void Numbers(this Utf8JsonWriter json, string name, IReadOnlyList<double> values)
    {
        json.WritePropertyName(name);
        json.Values(values);
    }

    public static void Numbers(this Utf8JsonWriter json, string name, double?[] values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
            json.Value(value);
        json.WriteEndArray();
    }

    public static void Matrix(this Utf8JsonWriter json, string name, double[][] rows)
    {
        json.WriteStartArray(name);
        foreach (var row in rows)
            json.Values(row);
        json.WriteEndArray();
    }

    private static void Object(Stream stream, bool indented, Action<Utf8JsonWriter> writeProperties)
    {
        var options = new JsonWriterOptions
        {
            Indented = indented,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using var json = new Utf8JsonWriter(stream, options);
        json.WriteStartObject();
        writeProperties(json);
        json.WriteEndObject();
    }

    private static void Values(this Utf8JsonWriter json, IReadOnlyList<double> values)
    {
        json.WriteStartArray();
        for (var i = 0; i < values.Count; i++)
            json.Value(values[i]);
        json.WriteEndArray();
    }

    private static void Value(this Utf8JsonWriter json, double? value)
    {
        // Adding zero turns -0 into 0.
        if (value is { } number && double.IsFinite(number))
            json.WriteNumberValue(number + 0.0);
        else
            json.WriteNullValue();
    }
}

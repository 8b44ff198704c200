{
  "targets": [
    {
      "target_name": "sweepbench-audio",
      "sources": [
        "addon.cc",
        "card_format.cc",
        "devices.cc",
        "javascript.cc",
        "library.cc",
        "stream.cc",
        "stream_parameters.cc",
        "windows_endpoint.cc"
      ],
      "include_dirs": ["."],
      "xcode_settings": { "MACOSX_DEPLOYMENT_TARGET": "11.0" },
      "conditions": [["OS=='linux'", { "libraries": ["-ldl", "-lpthread"] }]]
    }
  ]
}
